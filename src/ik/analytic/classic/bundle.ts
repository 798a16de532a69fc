export class Vector {
  x = 0.5;
  y = 0.5;
  z = 0.5;
}

/** What is carried from joint to joint in place of a whole frame. */
export class Bundle {
  readonly xAxis = new Vector();
  readonly zAxis = new Vector();
  readonly origin = new Vector();
}
