// Writes docs/commands.md from the option table: npm run docs.
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { OUTPUT } from '../dist/cli/arguments.js';
import { describeDefault } from '../dist/cli/help.js';
import { COMMANDS } from '../dist/cli/commands.js';
import { INPUT } from '../dist/data/options.js';
import { COMMON } from '../dist/parallel/options.js';
import { describeRange, flagOf } from '../dist/support/options.js';

const INTRODUCTION = `# Commands

\`npm run docs\` writes this page from the option table. In the library a flag such as \`--min-support\` is the option
\`minSupport\`.

\`DATA\` is one or more fact files, or a folder ([input](input.md)). Results go to standard output, and progress and warnings
to standard error. The exit status is 0 when done, 2 when the input or the flags are wrong, 3 when \`audit --fail-on\` has findings, and 1 otherwise; set
\`LACUNA_DEBUG=1\` for a stack trace. Files are written under a temporary name and renamed, so an interrupted command leaves
none half-written.
`;

function table(options, required = []) {
  const rows = options.map(([key, spec]) => {
    const takes = spec.type === 'flag' ? '' : describeRange(spec);
    return `| \`--${flagOf(key)}\` | ${spec.help} | ${takes} | ${required.includes(key) ? 'required' : describeDefault(spec)} |\n`;
  });
  return rows.length === 0 ? '' : `\n| Flag | Meaning | Takes | Default |\n| --- | --- | --- | --- |\n${rows.join('')}`;
}

export function commandReference() {
  const described = new Map([...Object.values(COMMON), ...Object.values(INPUT)].map((spec) => [spec, undefined]));
  const sections = COMMANDS.map(({ name, operands, summary, example, options, required }) => {
    const entries = Object.entries(options);
    const earlier = entries.filter(([, spec]) => described.get(spec) !== undefined);
    const again = [...new Set(earlier.map(([, spec]) => described.get(spec)))].map((other) => {
      const flags = earlier.filter(([, spec]) => described.get(spec) === other).map(([key]) => `\`--${flagOf(key)}\``);
      return `\nAs in [${other}](#${other}): ${flags.join(', ')}.\n`;
    });
    const own = entries.filter(([, spec]) => !described.has(spec));
    for (const [, spec] of own) described.set(spec, name);
    return `## ${name}\n\n\`lacuna ${name} ${operands}\`. ${summary}.\n\n    ${example}\n${table(own, required)}${again.join('')}`;
  });
  return [
    INTRODUCTION,
    `## Flags of every command\n${table(Object.entries({ ...COMMON, ...OUTPUT }))}`,
    `## Flags of every command that reads DATA\n${table(Object.entries(INPUT))}`,
    ...sections,
  ].join('\n');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  writeFileSync(new URL('../docs/commands.md', import.meta.url), commandReference());
}
