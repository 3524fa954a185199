declare module '@fontsource-variable/inter';

interface Window {
  /** Present in Electron only. */
  readonly plumbline?: import('../electron/bridge.ts').Bridge;
}
