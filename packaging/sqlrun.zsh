#compdef sqlrun
# Completion for sqlrun. Commands and options come from its help, and tests from `sqlrun List`.

local program=$words[1] command i
local -a described names project flags tests
described=(${(f)"$($program --help | sed -n 's/^  \([A-Z][A-Za-z]*\)\( \[[A-Z.]*\]\)\{0,1\}  *\(.*\)/\1:\3/p')"})
names=(${described%%:*})
for ((i = 2; i < CURRENT; i++)); do
  case $words[i] in
    -C | -s | --source | --db) project+=($words[i] ${(Q)words[i+1]}); ((i++)) ;;
    *) [[ -n $command ]] || command=${(M)names:#(#i)$words[i]} ;;
  esac
done

case $words[CURRENT-1] in
  --format) compadd text junit tap json none ;;
  --color) compadd auto always never ;;
  --isolation) compadd transaction copy ;;
  --values) compadd plain lifelike ;;
  --migration-transaction) compadd each all none ;;
  --migration-foreign-keys) compadd on off ;;
  --log-level) compadd trace debug info warning error off ;;
  -C | --keep) _files -/ ;;
  -s | --source | --db | --load | --sqlite | --results | --junit | --html | --out | --exclude | --schema) _files ;;
  *)
    if [[ $PREFIX == -* ]]; then
      flags=(${(f)"$($program $command --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*  \([^ ].*\)/\2:\3/p')"})
      _describe option flags
    elif [[ -z $command ]]; then
      _describe command described -M 'm:{a-z}={A-Z}'
    elif [[ $command == Run ]]; then
      tests=(${(f)"$($program List --format text $project 2>/dev/null | sed 's/^\[//; s/\]\.\[/./; s/\]$//; s/\]\]/]/g')"})
      compadd -M 'm:{a-z}={A-Z}' -a tests || _files
    else
      _files
    fi
    ;;
esac
