import { Parser, Store } from 'n3';
import SHACLValidator from 'rdf-validate-shacl';

/** The results of a validator that is not ours, each as a line. */
export async function validated(shapes, data) {
  const [own, graph] = [shapes, data].map((text) => new Store(new Parser().parse(text)));
  const { results } = await new SHACLValidator(own).validate(graph);
  return results.map(({ focusNode, path, value, sourceConstraintComponent: kind }) =>
    [focusNode, path?.termType === 'NamedNode' ? path : undefined, value, kind].map((term) => term?.value).join(' '),
  );
}
