import type { ReactNode } from 'react';
import './item-list.css';

/** Rows of things that have settings. Unlike a table's, they wrap on a phone. */
export function ItemList({ label, children }: { label: string; children: ReactNode }) {
  return (
    <ul className="plain-list item-list" aria-label={label}>
      {children}
    </ul>
  );
}

interface ItemProps {
  name: ReactNode;
  badges?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Item({ name, badges, actions, children }: ItemProps) {
  return (
    <li>
      <div className="item-body">
        <div className="row">
          <h3>{name}</h3>
          {badges}
        </div>
        {children}
      </div>
      {actions && <div className="row item-actions">{actions}</div>}
    </li>
  );
}
