// Put first in each page, since WebKit's driver tells nothing of errors. The list outlives the page.
(() => {
  const note = (fault) =>
    sessionStorage.setItem("faults", `${sessionStorage.getItem("faults") ?? ""}${fault}\n`);
  addEventListener(
    "error",
    ({ message, target }) => note(message ?? `Not loaded: ${target.outerHTML}`),
    true,
  );
  addEventListener("unhandledrejection", ({ reason }) => note(reason));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => note(`Blocked: ${blockedURI}`));
  console.error = (...parts) => note(parts.join(" "));
})();
