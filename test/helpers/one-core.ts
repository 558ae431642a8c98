// Test files run side by side on every core. Threads within each would only compile the same code again, so each file is
// kept to one core where the system can do that. A test of threads names their number.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';

if (process.platform === 'linux') {
  const [, list = ''] = /^Cpus_allowed_list:\s*(.*)$/m.exec(readFileSync(`/proc/${process.ppid}/status`, 'utf8')) ?? [];
  const cores = list.split(',').flatMap((part) => {
    const [first, last = first] = part.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_, i) => first + i);
  });
  spawnSync('taskset', ['-apc', String(cores[Number(process.env.VITEST_POOL_ID) % cores.length]), String(process.pid)]);
}
