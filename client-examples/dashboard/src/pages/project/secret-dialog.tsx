import { Button, Dialog } from '../../components';
import { Copyable } from '../../components/copyable';

interface Props {
  title: string;
  /** What it is for. */
  use: string;
  secret: string;
  onClose: () => void;
}

export function SecretDialog({ title, use, secret, onClose }: Props) {
  return (
    <Dialog title={title} onClose={onClose}>
      <p>
        {use} <strong>Copy it now, as it is not shown again.</strong>
      </p>
      <Copyable label="Secret" text={secret} />
      <div className="row end">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
