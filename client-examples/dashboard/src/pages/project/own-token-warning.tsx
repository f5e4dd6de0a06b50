import type { IssuedTokensQuery } from '../../generated/graphql';
import { useSession } from '../../session/session';

/** For someone who is about to revoke the token that they signed in with. */
export function OwnTokenWarning({ tokens }: Pick<IssuedTokensQuery, 'tokens'>) {
  const { viewer, project } = useSession();
  const { tokenId, coversAllProjects } = viewer;
  const hasPeer = tokens.some(
    ({ id, role, revokedAt, project: scope }) =>
      id !== tokenId && role === 'ADMIN' && !revokedAt && !(coversAllProjects && scope),
  );
  return (
    <>
      <p className="problem">You signed in with this token, so you will be signed out.</p>
      {!hasPeer && (
        <p>
          <strong>
            It is the only admin token for {coversAllProjects ? 'all projects' : project.name}.
          </strong>{' '}
          Issue another first. Otherwise, getting back in may take <code>sheaf token</code> on the
          server's machine.
        </p>
      )}
    </>
  );
}
