// A report opens at the start of its run, or with #t=20 at that many emulated seconds.
{
  const { network, recording } = pageData();
  if (recording) replay(new View(network), recording, Number(new URLSearchParams(location.hash.slice(1)).get("t")) || 0);
}
