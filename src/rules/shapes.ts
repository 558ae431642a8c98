// Reads the part of SHACL Core that bears on links from a graph's own statements.
import type { Dataset } from '../graph/dataset.js';
import { isBlank, SHACL, standardName } from '../graph/standard-names.js';
import { Statements } from '../graph/statements.js';
import { counted, tallied } from '../support/wording.js';
import type { Shape } from './rule.js';

const OBEYED = ['minCount', 'maxCount', 'class', 'in', 'disjoint', 'property', 'path'];
/** These ask nothing of the data. */
const DESCRIPTIVE =
  /^(target(Class|Node|SubjectsOf|ObjectsOf)|name|description|message|severity|order|group|defaultValue|deactivated)$/;

export function shapesIn({ content }: Dataset, warn: (message: string) => void): Shape[] {
  if (![...content.names.relations].some((name) => name.startsWith(SHACL))) return [];
  const said = new Statements(content);
  const { all, listOf } = said;
  /** `sh:or` is obeyed where it only lists classes, and perhaps the lack of any. */
  const choiceOf = (list: string): (string | undefined)[] | undefined => {
    const isUntyped = (node: string): boolean =>
      standardName(all(node, 'path')[0] ?? '') === 'rdf:type' && all(node, 'maxCount')[0] === '0';
    const members = listOf(list);
    return members.every((node) => isUntyped(node) || (said.keys(node).length === 1 && all(node, 'class').length === 1))
      ? members.map((node) => all(node, 'class').at(0))
      : undefined;
  };

  const [shapes, others] = [[] as Shape[], [] as string[]];
  const add = (node: string, targets: Shape['targets'], isTop: boolean): void => {
    if (all(node, 'deactivated')[0] === 'true') return;
    const [step] = all(node, 'path');
    const [inverse] = step === undefined ? [] : all(step, 'inversePath');
    if (step !== undefined && isBlank(inverse ?? step)) return void others.push('a path of several steps');
    const choices = all(node, 'or').map(choiceOf);
    const keys = said.keys(node).filter((key) => !key.includes(':') && !DESCRIPTIVE.test(key));
    others.push(
      ...keys
        .filter((key) => !OBEYED.includes(key) && (key !== 'or' || choices.includes(undefined)))
        .map((key) => `sh:${key}`),
    );
    const [minCount, maxCount] = ['minCount', 'maxCount'].map((key) => all(node, key).map(Number).at(0));
    const classes = [...all(node, 'class').map((own) => [own]), ...choices.filter((own) => own !== undefined)];
    const [allowed, disjoint] = [all(node, 'in').map(listOf).at(0), all(node, 'disjoint')];
    const path = step === undefined ? undefined : { relation: inverse ?? step, isInverse: inverse !== undefined };
    if ((minCount ?? maxCount ?? allowed) !== undefined || classes.length + disjoint.length > 0)
      shapes.push({ targets, path, minCount, maxCount, classes, allowed, disjoint });
    for (const own of all(node, 'property')) {
      if (isTop && !path) add(own, targets, false);
      else others.push('a nested sh:property');
    }
  };
  for (const node of said.nodes()) {
    const isClass =
      all(node, 'rdf:type').some((own) => /^(rdfs|owl):Class$/.test(standardName(own) ?? '')) &&
      all(node, 'property').length > 0;
    const paths = [false, true].flatMap((isInverse) =>
      all(node, isInverse ? 'targetObjectsOf' : 'targetSubjectsOf').map((relation) => ({ relation, isInverse })),
    );
    const targets = {
      classes: [...all(node, 'targetClass'), ...(isClass ? [node] : [])],
      nodes: all(node, 'targetNode'),
      paths,
    };
    if (targets.classes.length + targets.nodes.length + paths.length > 0) add(node, targets, true);
    if (all(node, 'target').length > 0) others.push('sh:target');
  }
  if (others.length > 0)
    warn(
      `${counted(others.length, 'part')} of the SHACL shapes ${others.length === 1 ? 'is' : 'are'} not obeyed: ${tallied(others)}.`,
    );
  return shapes;
}
