// What the name of a link or a joint says about its job.

/** The conventional names for the end of an arm, best first. A tip with one of them is not a guess. */
export const TIP_ENDINGS = ['tool0', 'tcp', 'ee_link', 'flange'];

/** Other names that makers give a tool frame, best first. They are matched against `wordsOf`. */
export const TOOL_FRAMES = [
  /\b(end ?effector|effector|eef?)( gripper)?( link| frame)?$/,
  /\b(tcp|tool ?(frame|tip|point|cent(er|re))|grasp\w*|gripper (frame|tip|cent(er|re)))\b/,
  /\b(tool|flange|tip|end)( \d+)?( link| frame)?$/,
];

const CAMERA = /camera|optical|realsense|kinect|aruco|april ?tag|marker|fiducial|\b(cam|zed|d 4\d\d|lidar)\b/;
const SENSOR_OR_TRIM =
  /sensor|accelerometer|\b(imu|ft|range|led|light|cable|cover|collision|sc|visual|inertia|com|static)\b/;
const FINGER =
  /finger|knuckle|thumb|pinky|\bhand (index|middle|ring|little)\b|\b(index|middle|ring) (proximal|medial|distal)/;
const JAW = /jaw|claw/;
const ONE_OF_A_PAIR = /\b(left|right|l|r|upper|lower|fixed|\d+)\b/;
const HAND = /grip|jaw|claw|\b(hand|palm)\b/;
const TURNING = /wrist|roll|pitch|yaw|rot|turn|tilt|spin/;

/** A name as words in lower case: `leftFinger_2` is "left finger 2". */
export const wordsOf = (name: string): string =>
  name
    .replace(/(?<=[a-z])(?=[A-Z\d])|(?<=[A-Z])(?=\d)|(?<=\d)(?=[a-zA-Z])/g, ' ')
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, ' ')
    .trim();

const says = (pattern: RegExp) => (name: string) => pattern.test(wordsOf(name));

export const endsIn = (link: string, ending: string): boolean => link.toLowerCase().endsWith(ending);
export const isNamedAsTip = (link: string): boolean => TIP_ENDINGS.some((ending) => endsIn(link, ending));

/** A camera, or a marker for one to see. */
export const isCamera = says(CAMERA);
export const isFinger = says(FINGER);
/** A jaw or a claw, which may be one finger or the whole gripper. */
export const isJaw = says(JAW);
export const isHand = says(HAND);
/** A joint that turns the hand, and does not open it. */
export const isTurning = says(TURNING);

/** Something that is fixed to the arm's end but is not its tool. */
export function isAccessory(link: string): boolean {
  const words = wordsOf(link);
  const isOneJaw = JAW.test(words) && ONE_OF_A_PAIR.test(words);
  if (isOneJaw || CAMERA.test(words) || FINGER.test(words)) return true;
  // A force sensor's far side, as in `wrist_ft_tool_link`, is where the tool goes.
  return SENSOR_OR_TRIM.test(words) && !/\btool( link| frame)?$/.test(words);
}

export const isToolFrame = (link: string): boolean =>
  !isAccessory(link) && TOOL_FRAMES.some((pattern) => pattern.test(wordsOf(link)));
