const form = document.getElementById("filter");
const [words, verdict, count] = form.elements;

function filter() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  const claims = [...document.querySelectorAll("article")];
  for (const claim of claims) {
    const text = claim.textContent.toLowerCase();
    const matches = wanted.every((word) => text.includes(word));
    claim.hidden = !matches || (verdict.value !== "" && claim.dataset.verdict !== verdict.value);
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = !section.querySelector("article:not([hidden])");
  }
  count.value = `${claims.filter((claim) => !claim.hidden).length} of ${claims.length}`;
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
// A link must lead somewhere even if the filter hides its claim.
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='#']");
  if (link && document.getElementById(link.hash.slice(1))?.hidden) {
    form.reset();
    filter();
  }
});
addEventListener("beforeprint", () => document.querySelectorAll("details").forEach((part) => (part.open = true)));
filter();
