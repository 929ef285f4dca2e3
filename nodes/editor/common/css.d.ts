/** The build gathers what a node's script imports into one style element. */
declare module '*.css';
