import { Page } from '../../components';

export default function ProjectPage() {
  return <Page title="Project">{null}</Page>;
}
