// Inlined in every page, so that it runs before the first paint.
{
  const root = document.documentElement;
  // Controls that need a script are hidden without this.
  root.dataset.scripted = "";
  const key = "zarrium-theme";
  const restoreTheme = () => {
    try {
      const theme = localStorage.getItem(key);
      if (theme === "light" || theme === "dark") root.dataset.theme = theme;
    } catch {
      // Storage may be blocked; the system's theme then holds.
    }
  };
  restoreTheme();
  // Back may revive a page from before the theme was switched.
  addEventListener("pageshow", restoreTheme);

  addEventListener("click", (event) => {
    if (!event.target.closest?.("[data-theme-switch]")) return;
    const systemTheme = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? systemTheme) === "dark" ? "light" : "dark";
    try {
      localStorage.setItem(key, root.dataset.theme);
    } catch {
      // The choice then lasts for this page only.
    }
  });

  // On an image's page, the link to the gallery acts as Back, which keeps the search and the scroll position.
  addEventListener("click", (event) => {
    const link = event.target.closest?.('.trail a[href="index.html"]');
    if (!link || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey) return;
    const [from, query = ""] = document.referrer.split("?");
    const isGallery = from === link.href || `${from}index.html` === link.href;
    if (!isGallery || !document.querySelector("base") || /(^|&)(image|detail)=/.test(query)) return;
    event.preventDefault();
    // A page in a new tab has no step to go back to.
    if (history.length > 1) history.back();
    else location.assign(document.referrer);
  });

  // A browser runs no module from a file.
  if (location.protocol === "file:") {
    addEventListener("DOMContentLoaded", () => {
      const path = decodeURIComponent(new URL(".", document.baseURI).pathname).slice(0, -1);
      const folder = /^\/\w:/.test(path) ? `"${path.slice(1)}"` : `'${path.replaceAll("'", "'\\''")}'`;
      const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
      const notice = make("p", { className: "banner", role: "note" });
      notice.append(
        "Opened as a file, this site cannot search, filter or explore. It needs a web server: run ",
        make("code", { textContent: `zarrium serve ${folder}` }),
      );
      const loading = document.querySelector(".while-loading");
      if (loading) loading.replaceWith(notice);
      else document.body.prepend(notice);
    });
  } else if (location.search) {
    // The cards in the HTML are the wrong ones for a link with a query.
    root.dataset.query = "";
  }
}
