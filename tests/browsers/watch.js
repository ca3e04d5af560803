// Put first in each page, since WebKit's driver tells nothing of errors. The list outlives the page.
(() => {
  const note = (fault) =>
    sessionStorage.setItem("faults", `${sessionStorage.getItem("faults") ?? ""}${fault}\n`);
  const onError = ({ message, target }) => {
    // Firefox calls it an error to preload a module that it has already.
    if (target.rel !== "modulepreload") note(message ?? `Not loaded: ${target.outerHTML}`);
  };
  addEventListener("error", onError, true);
  addEventListener("unhandledrejection", ({ reason }) => note(reason));
  addEventListener("securitypolicyviolation", ({ blockedURI }) => note(`Blocked: ${blockedURI}`));
  console.error = (...parts) => note(parts.join(" "));
})();
