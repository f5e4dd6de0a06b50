import { LRUCache } from 'lru-cache';
import { expiringAfter } from '../lib/expiry.js';
import { limitExceeded } from '../lib/limits.js';
import { Refusal } from '../lib/refusal.js';
import {
  deleteAbandonedDrafts,
  deleteArtifact,
  writeDraft,
  type Bytes,
} from '../store/artifacts/artifact-content.js';
import {
  findByHash,
  findByNames,
  kindsWithNames,
  nameArtifact,
  publishDraft,
  type NamedArtifact,
} from '../store/artifacts/artifacts.js';
import type { Database } from '../store/db/database.js';
import type { ArtifactKind, Labels } from './artifact-kind.js';

/** How long intake may go on without a look at what another server has taken in. */
const TRUSTED_FOR_MS = 1000;

export interface Upload {
  projectId: number;
  kind: ArtifactKind;
  labels: Labels;
  uploadedBy: string;
}

export interface Receipt {
  /** `named`: the content was there already, and has got a new name. */
  outcome: 'stored' | 'named' | 'unchanged';
  names: string[];
}

/** Takes in uploaded files of every kind, and finds them again. */
export class Artifacts {
  readonly kinds: ArtifactKind[];
  readonly #database: Database;
  readonly #recent = new LRUCache<string, Promise<NamedArtifact[]>>({
    max: 2000,
    maxSize: 4_000_000,
    sizeCalculation: (_, question) => question.length,
    ...expiringAfter(TRUSTED_FOR_MS),
  });
  readonly #uploaded = new LRUCache<number, { kinds?: string[]; isRenewing: boolean }>({
    max: 2000,
    ...expiringAfter(TRUSTED_FOR_MS),
  });

  constructor(database: Database, kinds: ArtifactKind[]) {
    this.#database = database;
    this.kinds = kinds;
  }

  kindNamed(name: string): ArtifactKind {
    const kind = this.kinds.find((known) => known.name === name);
    if (kind) return kind;
    const known = this.kinds.map((one) => one.name).join(', ');
    throw new Refusal('NOT_FOUND', `There is no such kind of artifact. The kinds are: ${known}.`);
  }

  async store({ projectId, kind, labels, uploadedBy }: Upload, content: Bytes): Promise<Receipt> {
    const database = this.#database;
    await deleteAbandonedDrafts(database, projectId, kind.name);
    const owner = { projectId, kind: kind.name, uploadedBy };
    const draft = await writeDraft(database, owner, atMost(kind.maxBytes, content));
    let isKept = false;
    try {
      const identity = await kind.inspect(draft);
      const names = kind.namesOf(identity, labels);
      const { id, isChanged } = await database.writeProject(projectId, async (transaction) => {
        const id = await publishDraft(transaction, kind.name, draft, identity);
        return { id, ...(await nameArtifact(transaction, { id, kind: kind.name }, names)) };
      });
      isKept = id === draft.id;
      this.#forget();
      const outcome = isKept ? 'stored' : isChanged ? 'named' : 'unchanged';
      return { outcome, names: names.map(({ name }) => name) };
    } finally {
      if (!isKept) await deleteArtifact(database, draft.id);
    }
  }

  /** Like `store`, for content that the project has. Gives nothing if it has not. */
  async reuse({ projectId, kind, labels }: Upload, hash: string): Promise<Receipt | undefined> {
    const receipt = await this.#database.writeProject(projectId, async (transaction) => {
      const artifact = await findByHash(transaction, projectId, kind.name, hash);
      if (!artifact) return undefined;
      const names = kind.namesOf(artifact.identity, labels);
      const { isChanged } = await nameArtifact(transaction, artifact, names);
      const outcome = isChanged ? 'named' : 'unchanged';
      return { outcome, names: names.map(({ name }) => name) } satisfies Receipt;
    });
    this.#forget();
    return receipt;
  }

  async delete(id: number): Promise<void> {
    await deleteArtifact(this.#database, id);
    this.#forget();
  }

  find(projectId: number, kind: string, names: string[]): Promise<NamedArtifact[]> {
    return findByNames(this.#database, projectId, kind, names);
  }

  /** Like `find`, but a flood of one error costs one query a second. */
  findRecent(projectId: number, kind: string, names: string[]): Promise<NamedArtifact[]> {
    const question = `${projectId} ${kind} ${names.join('\n')}`;
    let answer = this.#recent.get(question);
    if (!answer) this.#recent.set(question, (answer = this.find(projectId, kind, names)));
    return answer;
  }

  /** The kinds that a project has, once that is known. Most have none, and their errors need no look-up. */
  knownKindsOf(projectId: number): string[] | undefined {
    let known = this.#uploaded.get(projectId);
    // It is asked again before it expires, so that a flood of errors never meets a gap.
    if (
      known &&
      (known.isRenewing || this.#uploaded.getRemainingTTL(projectId) > TRUSTED_FOR_MS / 4)
    )
      return known.kinds;
    if (!known) this.#uploaded.set(projectId, (known = { isRenewing: true }));
    known.isRenewing = true;
    kindsWithNames(
      this.#database,
      projectId,
      this.kinds.map(({ name }) => name),
    ).then(
      (kinds) => {
        if (this.#uploaded.peek(projectId) === known)
          this.#uploaded.set(projectId, { kinds, isRenewing: false });
      },
      // The look-up that follows meets the same fault, and reports it.
      () => undefined,
    );
    return known.kinds;
  }

  #forget(): void {
    this.#recent.clear();
    this.#uploaded.clear();
  }

  async close(): Promise<void> {
    await Promise.all(this.kinds.map((kind) => kind.close()));
  }
}

export async function* atMost(
  maxBytes: number,
  content: Bytes,
  refusal = limitExceeded('artifactBytes', maxBytes, 'The file is too large'),
): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const piece of content) {
    size += piece.length;
    if (size > maxBytes) throw refusal;
    yield piece;
  }
}
