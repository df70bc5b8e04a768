// Keeps a job's progress bar current, and reloads the page when the job's state changes.
document.addEventListener("DOMContentLoaded", () => {
  const bar = document.querySelector("progress[data-progress-url]");
  if (!bar) return;
  const poll = async () => {
    try {
      const { percent, state } = await (await fetch(bar.dataset.progressUrl)).json();
      if (state !== bar.dataset.state) return location.reload();
      bar.value = percent;
    } catch {
      // The server may be restarting; the next poll will tell.
    }
    setTimeout(poll, 1000);
  };
  setTimeout(poll, 500);
});
