import type { ReactNode } from 'react';
import type { ExportFormat } from '../files/use-export.ts';
import { MenuButton } from '../shell/menu-button.tsx';

export function ReportMenu({ save }: { save: (format: ExportFormat) => void }): ReactNode {
  return (
    <MenuButton
      variant="outlined"
      entries={[
        { label: 'PDF…', act: () => save('pdf') },
        { label: 'HTML…', act: () => save('html') },
        { label: 'Excel workbook…', act: () => save('workbook') },
      ]}
    >
      Report
    </MenuButton>
  );
}
