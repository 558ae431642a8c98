// All that the data itself says its facts must respect: RDFS, OWL, and SHACL.
import { type Dataset, PARTS } from '../graph/dataset.js';
import type { Vocabulary } from '../graph/vocabulary.js';
import { counted, tallied } from '../support/wording.js';
import { restrictionsIn } from './restrictions.js';
import type { Shape } from './rule.js';
import { type SchemaRule, schemaRules } from './schema.js';
import { shapesIn } from './shapes.js';

export function statedIn(
  dataset: Dataset,
  names: Vocabulary,
  warn: (message: string) => void,
): { rules: SchemaRule[]; shapes: Shape[] } {
  const { classLinks, passedOver: unread } = dataset.content;
  const restrictions = restrictionsIn(dataset);
  // That every finger is part of some hand does not make every hand have a finger, so what holds of a property's facts need not hold of these.
  const isOfClasses = ({ body, head }: SchemaRule): boolean =>
    [...body, ...head].some(({ relation = '' }) => classLinks?.relations.has(relation));
  const all = schemaRules(dataset.graph(names, ...PARTS), names);
  const onClasses = new Set(all.filter(isOfClasses).map(({ origin }) => origin));
  const passedOver = [
    ...unread,
    ...restrictions.passedOver,
    ...Array.from(onClasses, () => 'an axiom of a property that links classes'),
  ];
  if (passedOver.length > 0)
    warn(`${counted(passedOver.length, 'axiom is', 'axioms are')} passed over: ${tallied(passedOver)}.`);
  return {
    rules: [...all.filter((rule) => !isOfClasses(rule)), ...restrictions.rules],
    shapes: [...shapesIn(dataset, warn), ...restrictions.shapes],
  };
}
