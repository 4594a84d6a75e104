/** What the user should know before installing the script: the plan's caveats. */
import type { Finding, Subject } from './model.js';

export function caveats({ resolved, plan }: Subject): Finding[] {
  const all = plan?.ok ? plan.plan.summary.caveats : [];
  return [...new Set(all.map(({ code }) => code))].map((code) => {
    const [first, ...rest] = all
      .filter((caveat) => caveat.code === code)
      .map(({ message, span = resolved.view.span }) => ({ message, span }));
    return { code, ...first!, ...(rest.length > 0 && { related: rest }) };
  });
}
