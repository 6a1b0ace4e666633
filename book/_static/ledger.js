// A link to a card opens the fold that holds it, which not every browser does by itself.
(() => {
  function reveal() {
    const card = document.getElementById(location.hash.slice(1));
    const fold = card?.closest(".claim-fold");
    if (!fold || fold.open) return;
    fold.open = true;
    card.scrollIntoView();
  }
  reveal();
  addEventListener("hashchange", reveal);
})();

// Filters the ledger's table. The filter is kept in the address, so that a view can be linked to.
(() => {
  const form = document.querySelector("form.ledger-filter");
  if (!form) return;
  const rows = [...document.querySelectorAll("table.ledger tbody tr")];
  const fields = ["paper", "verdict", "words"];

  function filter() {
    const [paper, verdict, words] = fields.map((name) => form.elements[name].value);
    const phrases = words.toLowerCase().split(",").map((phrase) => phrase.trim());
    for (const row of rows) {
      row.hidden = !(
        (!paper || row.dataset.paper === paper) &&
        (!verdict || row.dataset.verdict === verdict) &&
        phrases.every((phrase) => row.dataset.words.includes(phrase))
      );
    }
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").value = `${shown} of ${rows.length} claims`;
  }

  const query = new URLSearchParams(location.search);
  for (const name of fields) form.elements[name].value = query.get(name) ?? "";
  filter();

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", () => {
    filter();
    const chosen = [...new FormData(form)].filter(([, value]) => value);
    history.replaceState(null, "", `?${new URLSearchParams(chosen)}`);
  });
})();
