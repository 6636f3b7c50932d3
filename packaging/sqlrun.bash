# Completion for sqlrun. Commands and options come from its help, and tests from `sqlrun List`.
# shellcheck shell=bash

# Offers the lines of standard input that start with $1, in any letter case.
_sqlrun_offer() {
  local line
  while IFS= read -r line; do
    if [[ ${line,,} == "${1,,}"* ]]; then
      printf -v line %q "$line"
      COMPREPLY+=("$line")
    fi
  done
}

_sqlrun() {
  local program=$1 typed=${COMP_WORDS[COMP_CWORD]//[\\\'\"]/} previous=${COMP_WORDS[COMP_CWORD - 1]}
  local commands command='' project=() i
  COMPREPLY=()
  commands=$("$program" --help | sed -n 's/^  \([A-Z][A-Za-z]*\).*/\1/p')
  for ((i = 1; i < COMP_CWORD; i++)); do
    case ${COMP_WORDS[i]} in
      -C | -s | --source | --db) project+=("${COMP_WORDS[@]:i++:2}") ;;
      *) [[ -n $command ]] || command=$(grep -ixF -e "${COMP_WORDS[i]}" <<<"$commands" || true) ;;
    esac
  done

  # Where nothing is offered, the shell offers files.
  case $previous in
    --format) _sqlrun_offer "$typed" < <(printf '%s\n' text junit tap json none) ;;
    --color) _sqlrun_offer "$typed" < <(printf '%s\n' auto always never) ;;
    --isolation) _sqlrun_offer "$typed" < <(printf '%s\n' transaction copy) ;;
    --values) _sqlrun_offer "$typed" < <(printf '%s\n' plain lifelike) ;;
    --migration-transaction) _sqlrun_offer "$typed" < <(printf '%s\n' each all none) ;;
    --migration-foreign-keys) _sqlrun_offer "$typed" < <(printf '%s\n' on off) ;;
    --log-level) _sqlrun_offer "$typed" < <(printf '%s\n' trace debug info warning error off) ;;
    -C | -s | --source | --db | --load | --sqlite | --results | --junit | --html | --out | --exclude | --schema | --keep) ;;
    *)
      if [[ $typed == -* ]]; then
        _sqlrun_offer "$typed" < <("$program" ${command:+"$command"} --help | sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p')
      elif [[ -z $command ]]; then
        _sqlrun_offer "$typed" <<<"$commands"
      elif [[ $command == Run ]]; then
        _sqlrun_offer "$typed" < <("$program" List --format text "${project[@]}" 2>/dev/null |
          sed 's/^\[//; s/\]\.\[/./; s/\]$//; s/\]\]/]/g')
      fi
      ;;
  esac
}

complete -o default -F _sqlrun sqlrun
