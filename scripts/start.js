// `npm start`: the main jobs, on the generated samples. Flags after `--` go to each.
import { spawnSync } from 'node:child_process';

const JOBS = [
  'run datasets/company/graph.ttl --effort quick --out out',
  'fill datasets/shop/tables --out out/shop/filled.csv',
  'repair datasets/shop/tables --out out/shop/repaired.csv',
];

for (const job of JOBS) {
  console.log(`\n$ lacuna ${job}`);
  const { status } = spawnSync(process.execPath, ['dist/cli/main.js', ...job.split(' '), ...process.argv.slice(2)], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(status ?? 1);
}
