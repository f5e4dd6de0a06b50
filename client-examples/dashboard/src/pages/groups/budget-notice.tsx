import { graphql, useQuery } from '../../api';
import { useSession } from '../../session/session';

const BUDGET = graphql(`
  query ProjectBudget($project: String!) {
    project(slug: $project) {
      budget {
        storageMb
        thinnedAt
        overflow {
          title
          lastSeen
        }
      }
    }
  }
`);

const DAY_MS = 86_400_000;

const isRecent = (time?: string | null) => !!time && Date.now() - Date.parse(time) < DAY_MS;

/** Says, for a day, that the project has met its storage budget or its limit on new groups. */
export function BudgetNotice() {
  const { slug } = useSession().project;
  const budget = useQuery(BUDGET, { project: slug }).data?.project.budget;
  const [isThinned, isOverflowing] = [budget?.thinnedAt, budget?.overflow?.lastSeen].map(isRecent);
  if (!budget || !(isThinned || isOverflowing)) return null;
  return (
    <section className="card" aria-label="Budget">
      {isThinned && (
        <p>
          <strong>
            This project is at its storage budget of {budget.storageMb.toLocaleString()} MB.
          </strong>{' '}
          <span className="muted">
            Every error is still counted, but the largest groups keep fewer of theirs.
          </span>
        </p>
      )}
      {isOverflowing && (
        <p>
          <strong>This project has met its limit on new groups.</strong>{' '}
          <span className="muted">
            New bugs are counted together in “{budget.overflow?.title}”. A regrouping sorts them.
          </span>
        </p>
      )}
    </section>
  );
}
