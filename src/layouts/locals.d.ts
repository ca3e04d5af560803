type PageLocals = import("../search/page-data.ts").PageLocals;

declare namespace App {
  interface Locals extends PageLocals {}
}
