/** What `viewsmith worker` and `viewsmith status` need of the core. */
export { FORMAT_VERSION } from '../emit/postgres/objects.js';
export { definitionHash } from '../emit/postgres/script.js';
export { derivedName, viewTag } from '../plan/names.js';
export { cyclesDiffer } from '../plan/policy/cycle.js';
export { planView } from '../plan/plan.js';
