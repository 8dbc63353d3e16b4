// Every page works without this file. It adds two shortcuts, makes the stringency control live,
// and narrows long lists of genomes.
"use strict";

document.addEventListener("keydown", (event) => {
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  const typing = event.target.matches("textarea, select, input:not([type=range])");
  if (event.key === "/" && !typing && !modified) {
    event.preventDefault();
    document.getElementById("search").focus();
  } else if (event.key === "Enter" && modified && event.target.form?.id === "console") {
    event.target.form.requestSubmit();
  }
});

// The server draws, so that a download is what the screen shows.
async function showStringency(level) {
  const url = new URL(location);
  url.searchParams.set("stringency", level);
  const response = await fetch(url).catch(() => null);
  const text = response?.ok ? await response.text() : "";
  const fresh = new DOMParser().parseFromString(text, "text/html");
  const parts = [...document.querySelectorAll("[data-live]")];
  if (!parts.every((part) => fresh.getElementById(part.id))) {
    // An update has retired the group, or the server has gone. A whole page says which.
    url.hash = "";
    location.assign(url);
    return;
  }
  for (const part of parts) {
    const scrolled = part.scrollLeft;
    part.replaceChildren(...fresh.getElementById(part.id).childNodes);
    part.scrollLeft = scrolled;
  }
  history.replaceState(null, "", url);
}

// One request at a time. Levels that the control passes meanwhile are skipped.
function follow(control) {
  let shown = control.value;
  let busy = false;
  control.addEventListener("input", async () => {
    if (busy) return;
    busy = true;
    try {
      while (shown !== control.value) {
        shown = control.value;
        await showStringency(shown);
      }
    } finally {
      busy = false;
    }
  });
}

document.querySelectorAll("#control input").forEach(follow);

// A word that is a whole name shows that genome alone, and any other all names that hold it.
function offerNarrowing(tools) {
  const labels = [...tools.parentElement.querySelectorAll(".choices label")];
  const names = labels.map((label) => label.control.value.toLowerCase());
  const known = new Set(names);
  const input = tools.querySelector("input");
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/[\s,]+/).filter(Boolean);
    const matches = (name) => (word) => (known.has(word) ? name === word : name.includes(word));
    labels.forEach((label, place) => {
      label.hidden = words.length > 0 && !words.some(matches(names[place]));
    });
  });
  for (const button of tools.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      for (const label of labels.filter((label) => !label.hidden)) {
        label.control.checked = button.dataset.tick === "true";
      }
    });
  }
  tools.hidden = false;
}

document.querySelectorAll(".narrow").forEach(offerNarrowing);
