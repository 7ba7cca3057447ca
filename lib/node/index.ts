export { ClassPath, type ClassPathOptions } from './class-path.js';
export { FileError } from './file-error.js';
export { saveClasses, type SaveOptions } from './output.js';
