"use strict";
(() => {
  const filter = document.getElementById("filter");
  if (!filter) return;
  const search = /** @type {HTMLInputElement} */ (filter.querySelector("[type=search]"));
  /** @type {(selector: string) => HTMLElement[]} */
  const all = (selector) => [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(selector))];

  // A row is also found by its class's name, and by the text of the failure that it links to.
  /** @param {HTMLElement} element */
  const textOf = (element) => {
    const className = element.closest(".class")?.querySelector("b");
    const failure = document.getElementById(element.querySelector("a")?.hash.slice(1) ?? "");
    return [element, className, failure].map((part) => part?.textContent ?? "").join(" ").toLowerCase();
  };
  // Tests have a result. The findings of coverage and mutation have none.
  const rows = ":is([data-result], [data-finding])";
  /** @type {[HTMLElement, string][] | undefined} */
  let tests;

  filter.addEventListener("input", () => {
    tests ??= all(rows).map((element) => [element, textOf(element)]);
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const results = new Set([...filter.querySelectorAll(":checked")].map((box) => box.getAttribute("value")));
    for (const [element, text] of tests) {
      const wanted = !element.dataset.result || results.has(element.dataset.result);
      element.hidden = !wanted || !words.every((word) => text.includes(word));
    }
    const matches = tests.filter(([element]) => !element.hidden).length;
    for (const group of all(".class, section")) {
      if (!group.querySelector(rows)) continue;
      group.hidden = !group.querySelector(`${rows}:not([hidden])`);
      if (group.matches(".class") && matches <= 500) group.toggleAttribute("open", true);
    }
    document.getElementById("no-match")?.toggleAttribute("hidden", matches > 0);
  });
})();
