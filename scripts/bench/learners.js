// Every weight learner, by leave-one-database-out cross-validation.
import { fileURLToPath } from 'node:url';
import { lacuna, met, print } from './harness.js';

const METHODS = ['pscg', 'pll', 'dn', 'scg', 'cd', 'vp', 'cd --plain-rates'];
const CLASSES = ['Course', 'Department', 'Faculty', 'ResearchProject', 'Staff', 'Student'].map(
  (name) => `PageClass${name}`,
);

function compare(title, words, isMet) {
  const results = METHODS.map((method) => [
    method,
    lacuna('cross-validate', ...words, '--method', ...method.split(' ')),
  ]);
  const scores = ({ auc, cll }) => [auc.toFixed(3), cll.toFixed(3)];
  const body = results.map(([method, result], i) => {
    const slowest = Math.max(...result.folds.map(({ seconds }) => seconds));
    return [method, ...scores(result), slowest.toFixed(1), i === 0 && isMet ? met(isMet(result, slowest)) : ''];
  });
  const [[, { untrained, constant }]] = results;
  print(
    title,
    ['', 'AUC', 'CLL', 'seconds, slowest fold', 'met'],
    [...body, ['untrained', ...scores(untrained), '', ''], ['constant', ...scores(constant), '', '']],
  );
}

export function uwcse(data) {
  const folds = ['ai', 'graphics', 'language', 'systems', 'theory'].map((name) => data(`mln/folds/uw_cse/${name}`));
  const isMet = ({ auc, cll, untrained }, slowest) => slowest < 60 && auc > untrained.auc && cll > untrained.cll;
  compare(
    'UW-CSE, advisedBy',
    [...folds, '--rules', `${folds[0]}/rules`, '--query', 'advisedBy', '--unit-clauses'],
    isMet,
  );
}

export function cora(data) {
  const folds = [1, 2, 3, 4, 5].map((fold) => data(`mln/folds/cora/S${fold}`));
  const rules = fileURLToPath(new URL('../../rules/cora.mln', import.meta.url));
  const title =
    'Cora, SameBib (Lowd and Domingos, with more rules: AUC .992 for pscg and dn, .991 for cd with per-weight rates)';
  compare(title, [...folds, '--rules', rules, '--query', 'SameBib'], ({ auc }, slowest) => auc >= 0.9 && slowest < 300);
}

export function webkb(data) {
  const folds = ['12-train1', '12-train2', '34-train3', '34-train4'].map((name) =>
    data(`mln/alchemy/webkb/webkb-fold${name}.db`),
  );
  compare('WebKB, PageClass, from links alone', [
    ...folds,
    '--rules',
    data('mln/alchemy/webkb/webkb.mln'),
    '--query',
    CLASSES,
    '--unit-clauses',
  ]);
}
