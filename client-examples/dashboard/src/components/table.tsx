import type { ReactNode } from 'react';

interface Props {
  label: string;
  columns: string[];
  /** The rows. */
  children: ReactNode;
}

/** It scrolls sideways where it does not fit, also by keyboard. */
export function Table({ label, columns, children }: Props) {
  return (
    <div className="table-scroll" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
