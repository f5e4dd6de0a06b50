import { Page } from '../../components';

export default function GroupPage({ id }: { id: string }) {
  return <Page title="Group">{id}</Page>;
}
