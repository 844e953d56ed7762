/** Notes a mistake in one option of the component that is being checked. */
export type Warn = (option: string, message: string) => void;
