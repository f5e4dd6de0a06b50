import { Page } from '../../components';

export default function GroupsPage() {
  return <Page title="Groups">{null}</Page>;
}
