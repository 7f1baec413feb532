// The compiler has no way to list a function's overloads, but it does match them one to one against
// a type with several call signatures, last to last. Leading slots that are left over repeat the
// first overload. Each list below gives `[name, listener]` for every slot; see `overloads.ts`.

import type { Anything } from './compare.js';

// prettier-ignore
export type FewSlots<Method> = Method extends Anything | {
  (name: infer N0, listener: infer L0): unknown; (name: infer N1, listener: infer L1): unknown;
  (name: infer N2, listener: infer L2): unknown; (name: infer N3, listener: infer L3): unknown;
  (name: infer N4, listener: infer L4): unknown; (name: infer N5, listener: infer L5): unknown;
  (name: infer N6, listener: infer L6): unknown; (name: infer N7, listener: infer L7): unknown;
  (name: infer N8, listener: infer L8): unknown; (name: infer N9, listener: infer L9): unknown;
  (name: infer N10, listener: infer L10): unknown; (name: infer N11, listener: infer L11): unknown;
  (name: infer N12, listener: infer L12): unknown; (name: infer N13, listener: infer L13): unknown;
  (name: infer N14, listener: infer L14): unknown; (name: infer N15, listener: infer L15): unknown;
  (name: infer N16, listener: infer L16): unknown; (name: infer N17, listener: infer L17): unknown;
  (name: infer N18, listener: infer L18): unknown; (name: infer N19, listener: infer L19): unknown;
} ? [
  [N0, L0], [N1, L1], [N2, L2], [N3, L3], [N4, L4], [N5, L5], [N6, L6], [N7, L7],
  [N8, L8], [N9, L9], [N10, L10], [N11, L11], [N12, L12], [N13, L13], [N14, L14], [N15, L15],
  [N16, L16], [N17, L17], [N18, L18], [N19, L19],
] : [];

// prettier-ignore
export type ManySlots<Method> = Method extends Anything | {
  (name: infer N0, listener: infer L0): unknown; (name: infer N1, listener: infer L1): unknown;
  (name: infer N2, listener: infer L2): unknown; (name: infer N3, listener: infer L3): unknown;
  (name: infer N4, listener: infer L4): unknown; (name: infer N5, listener: infer L5): unknown;
  (name: infer N6, listener: infer L6): unknown; (name: infer N7, listener: infer L7): unknown;
  (name: infer N8, listener: infer L8): unknown; (name: infer N9, listener: infer L9): unknown;
  (name: infer N10, listener: infer L10): unknown; (name: infer N11, listener: infer L11): unknown;
  (name: infer N12, listener: infer L12): unknown; (name: infer N13, listener: infer L13): unknown;
  (name: infer N14, listener: infer L14): unknown; (name: infer N15, listener: infer L15): unknown;
  (name: infer N16, listener: infer L16): unknown; (name: infer N17, listener: infer L17): unknown;
  (name: infer N18, listener: infer L18): unknown; (name: infer N19, listener: infer L19): unknown;
  (name: infer N20, listener: infer L20): unknown; (name: infer N21, listener: infer L21): unknown;
  (name: infer N22, listener: infer L22): unknown; (name: infer N23, listener: infer L23): unknown;
  (name: infer N24, listener: infer L24): unknown; (name: infer N25, listener: infer L25): unknown;
  (name: infer N26, listener: infer L26): unknown; (name: infer N27, listener: infer L27): unknown;
  (name: infer N28, listener: infer L28): unknown; (name: infer N29, listener: infer L29): unknown;
  (name: infer N30, listener: infer L30): unknown; (name: infer N31, listener: infer L31): unknown;
  (name: infer N32, listener: infer L32): unknown; (name: infer N33, listener: infer L33): unknown;
  (name: infer N34, listener: infer L34): unknown; (name: infer N35, listener: infer L35): unknown;
  (name: infer N36, listener: infer L36): unknown; (name: infer N37, listener: infer L37): unknown;
  (name: infer N38, listener: infer L38): unknown; (name: infer N39, listener: infer L39): unknown;
  (name: infer N40, listener: infer L40): unknown; (name: infer N41, listener: infer L41): unknown;
  (name: infer N42, listener: infer L42): unknown; (name: infer N43, listener: infer L43): unknown;
  (name: infer N44, listener: infer L44): unknown; (name: infer N45, listener: infer L45): unknown;
  (name: infer N46, listener: infer L46): unknown; (name: infer N47, listener: infer L47): unknown;
  (name: infer N48, listener: infer L48): unknown; (name: infer N49, listener: infer L49): unknown;
  (name: infer N50, listener: infer L50): unknown; (name: infer N51, listener: infer L51): unknown;
  (name: infer N52, listener: infer L52): unknown; (name: infer N53, listener: infer L53): unknown;
  (name: infer N54, listener: infer L54): unknown; (name: infer N55, listener: infer L55): unknown;
  (name: infer N56, listener: infer L56): unknown; (name: infer N57, listener: infer L57): unknown;
  (name: infer N58, listener: infer L58): unknown; (name: infer N59, listener: infer L59): unknown;
  (name: infer N60, listener: infer L60): unknown; (name: infer N61, listener: infer L61): unknown;
  (name: infer N62, listener: infer L62): unknown; (name: infer N63, listener: infer L63): unknown;
  (name: infer N64, listener: infer L64): unknown; (name: infer N65, listener: infer L65): unknown;
  (name: infer N66, listener: infer L66): unknown; (name: infer N67, listener: infer L67): unknown;
  (name: infer N68, listener: infer L68): unknown; (name: infer N69, listener: infer L69): unknown;
  (name: infer N70, listener: infer L70): unknown; (name: infer N71, listener: infer L71): unknown;
  (name: infer N72, listener: infer L72): unknown; (name: infer N73, listener: infer L73): unknown;
  (name: infer N74, listener: infer L74): unknown; (name: infer N75, listener: infer L75): unknown;
  (name: infer N76, listener: infer L76): unknown; (name: infer N77, listener: infer L77): unknown;
  (name: infer N78, listener: infer L78): unknown; (name: infer N79, listener: infer L79): unknown;
  (name: infer N80, listener: infer L80): unknown; (name: infer N81, listener: infer L81): unknown;
  (name: infer N82, listener: infer L82): unknown; (name: infer N83, listener: infer L83): unknown;
  (name: infer N84, listener: infer L84): unknown; (name: infer N85, listener: infer L85): unknown;
  (name: infer N86, listener: infer L86): unknown; (name: infer N87, listener: infer L87): unknown;
  (name: infer N88, listener: infer L88): unknown; (name: infer N89, listener: infer L89): unknown;
  (name: infer N90, listener: infer L90): unknown; (name: infer N91, listener: infer L91): unknown;
  (name: infer N92, listener: infer L92): unknown; (name: infer N93, listener: infer L93): unknown;
  (name: infer N94, listener: infer L94): unknown; (name: infer N95, listener: infer L95): unknown;
} ? [
  [N0, L0], [N1, L1], [N2, L2], [N3, L3], [N4, L4], [N5, L5], [N6, L6], [N7, L7],
  [N8, L8], [N9, L9], [N10, L10], [N11, L11], [N12, L12], [N13, L13], [N14, L14], [N15, L15],
  [N16, L16], [N17, L17], [N18, L18], [N19, L19], [N20, L20], [N21, L21], [N22, L22], [N23, L23],
  [N24, L24], [N25, L25], [N26, L26], [N27, L27], [N28, L28], [N29, L29], [N30, L30], [N31, L31],
  [N32, L32], [N33, L33], [N34, L34], [N35, L35], [N36, L36], [N37, L37], [N38, L38], [N39, L39],
  [N40, L40], [N41, L41], [N42, L42], [N43, L43], [N44, L44], [N45, L45], [N46, L46], [N47, L47],
  [N48, L48], [N49, L49], [N50, L50], [N51, L51], [N52, L52], [N53, L53], [N54, L54], [N55, L55],
  [N56, L56], [N57, L57], [N58, L58], [N59, L59], [N60, L60], [N61, L61], [N62, L62], [N63, L63],
  [N64, L64], [N65, L65], [N66, L66], [N67, L67], [N68, L68], [N69, L69], [N70, L70], [N71, L71],
  [N72, L72], [N73, L73], [N74, L74], [N75, L75], [N76, L76], [N77, L77], [N78, L78], [N79, L79],
  [N80, L80], [N81, L81], [N82, L82], [N83, L83], [N84, L84], [N85, L85], [N86, L86], [N87, L87],
  [N88, L88], [N89, L89], [N90, L90], [N91, L91], [N92, L92], [N93, L93], [N94, L94], [N95, L95],
] : [];

/** `NextSlot[3]` is `4`. Counting with a growing tuple instead can crash the compiler. */
// prettier-ignore
export type NextSlot = [
  1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24,
  25, 26, 27, 28, 29, 30, 31, 32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47, 48,
  49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63, 64, 65, 66, 67, 68, 69, 70, 71, 72,
  73, 74, 75, 76, 77, 78, 79, 80, 81, 82, 83, 84, 85, 86, 87, 88, 89, 90, 91, 92, 93, 94, 95, 96,
];
