export * from '../pipeline/find-files';
