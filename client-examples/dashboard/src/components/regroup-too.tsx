import { CheckField } from './check-field';

export function RegroupToo(props: { checked: boolean; onChange: (checked: boolean) => void }) {
  return (
    <CheckField
      label="Regroup stored errors too"
      hint="Otherwise it holds from the next error on."
      {...props}
    />
  );
}
