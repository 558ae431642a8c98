// Preloaded into a measured process: reports on descriptor 3 its peak memory in kilobytes, and the milliseconds for which
// its main thread worked and waited.
import { existsSync, readFileSync, writeSync } from 'node:fs';
import { isMainThread } from 'node:worker_threads';

/** On Linux, `maxRSS` starts at that of the parent process. */
function peak() {
  const status = existsSync('/proc/self/status') ? readFileSync('/proc/self/status', 'utf8') : '';
  return /VmHWM:\s*(\d+)/.exec(status)?.[1] ?? String(process.resourceUsage().maxRSS);
}

if (isMainThread)
  process.on('exit', () => {
    const { idle } = performance.eventLoopUtilization();
    writeSync(3, JSON.stringify([Number(peak()), performance.now() - idle, idle]));
  });
