// Inlined in 404.html. For an image's page that is gone, the gallery is one folder up.
if (/\/images\/[^/]*$/.test(location.pathname)) {
  document.querySelector('a[href="index.html"]')?.setAttribute("href", "../index.html");
}
