/** How far the names speak for a reference from one column to another dataset's key. */
import {
  endsInThing,
  identified,
  isGeneric,
  isNamedFor,
  isPeople,
  joined,
  naming,
  rowNames,
  wordsOf,
} from './vocabulary';

/** `named` says which dataset it means. `hinted` could mean it. With `none`, only the values can tell. */
export type Support = 'named' | 'hinted' | 'none';

export interface End {
  readonly dataset: string;
  readonly column: string;
}

export const isMeasure = naming(`count qty quantity amount price cost total sum age year month day hour size weight
  length height width level rank rating score rate percent pct stock unit discount fee tax duration term tier`);

const isHierarchy = naming('parent previous prev next predecessor successor original root replaces replyto');
const isRole = naming(`manager mgr supervisor boss reportsto mentor owner assignee assignedto author approver reviewer
  referrer sender recipient buyer seller salesperson rep head lead`);

export function supportFor(child: End, parent: End): Support {
  const thing = identified(child.column);
  const isByPerson = isRole(child.column) || /(ed|ent|old)by(id)?$/.test(joined(child.column));
  const isOfParent = namesRowOf(thing ?? joined(child.column), child.column, parent.dataset);
  if (child.dataset === parent.dataset) {
    if (isOfParent && thing !== undefined && thing !== identified(parent.column)) return 'named';
    return isHierarchy(child.column) || (isByPerson && isPeople(parent.dataset)) ? 'hinted' : 'none';
  }
  if (isOfParent || namesSameKey(child.column, parent.column)) return 'named';
  // `cust_id` is short for `customers`, but `part_id` is not for `partners`.
  if ((isByPerson && isPeople(parent.dataset)) || isShortFor(thing, parent.dataset)) return 'hinted';
  if (isMeasure(child.column) && thing === undefined) return 'none';
  // `shipVia` and `shippers`. An id of something else, such as `ship_mode_id`, names its own dataset.
  const words = thing === undefined ? wordsOf(child.column) : [];
  const isAkin = (word: string): boolean =>
    word.length > 3 && rowNames(parent.dataset).some((row) => row.startsWith(word.replace(/(ing|ed)$/, '')));
  return words.some(isAkin) && !words.some((word) => /^(type|status|mode|kind|class|flag)$/.test(word))
    ? 'hinted'
    : 'none';
}

/** These are things of their own, though other words start with them. */
const WHOLE_WORD = /^(part|plan|car|port|post|mark|bank|book|camp|room|ward|work|train|play)$/;

function isShortFor(thing: string | undefined, dataset: string): boolean {
  return !!thing && !WHOLE_WORD.test(thing) && isNamedFor(dataset, thing);
}

/** `customer`, `customer_id` and `billing_customer_id` all name a row of `customers`. */
function namesRowOf(thing: string, column: string, dataset: string): boolean {
  if (thing === '') return false;
  if (identified(column) === undefined) return rowNames(dataset).includes(thing);
  return endsInThing(dataset, thing) || rowNames(dataset).some((row) => row.length > 3 && thing.endsWith(row));
}

function namesSameKey(child: string, parent: string): boolean {
  if (isGeneric(parent)) return false;
  const thing = identified(parent);
  return joined(child).endsWith(joined(parent)) || (!!thing && identified(child) === thing);
}
