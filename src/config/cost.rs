//! What each kind of work is charged to the [budget](super::Budget), in steps of about a
//! nanosecond. Plain copying and scanning cost one step for each byte.
//!
//! The figures only have to be right to within a small factor. The `budget` fuzzer looks for a
//! pattern that takes much longer than it is charged.

// Compiling

/// A byte of a pattern or of an ignore file, on its way through all the layers of syntax.
pub const PATTERN_BYTE: usize = 20;
/// The same in a legacy encoding, where each layer has the libc decode each character again.
pub const LEGACY_PATTERN_BYTE: usize = 300;
/// Adding a node to a set.
pub const NODE: usize = 100;
/// Filing a pattern in an index, and each byte of its text.
pub const INDEX_ENTRY: usize = 500;
pub const INDEX_ENTRY_BYTE: usize = 40;
/// A byte of a rule that is made absolute.
pub const ANCHORED_RULE_BYTE: usize = 40;

// Matching

/// One attempt to match what follows a star.
pub const ATTEMPT: usize = 10;
/// A byte of a pattern that an attempt passes over.
pub const ATTEMPT_BYTE: usize = 3;
/// A byte of a bracket that is tested against a character.
pub const BRACKET_BYTE: usize = 8;
/// A byte of a name whose encoding is checked.
pub const VALIDATED_BYTE: usize = 3;
/// A character that the libc has to decode.
pub const DECODED_CHARACTER: usize = 80;
/// A question to the locale about one character.
pub const LOCALE_QUERY: usize = 60;
/// A `[=e=]` or `[.ch.]`, which may go through all of the locale's contractions.
pub const CONTRACTION_QUERY: usize = 4000;
/// A character beyond ASCII that `strcoll` looks up for a `[=e=]`: one of up to two bytes, a longer
/// one, and any in GB18030 or EUC-TW.
pub const COLLATED_CHARACTER: usize = 120;
pub const COLLATED_LONG_CHARACTER: usize = 1500;
pub const COLLATED_GB18030_CHARACTER: usize = 8000;
/// Putting together the plain pattern for one arm of a group.
pub const ARM: usize = 20;
/// Visiting an instruction of the automaton for groups, and moving one of its threads on.
pub const INSTRUCTION: usize = 15;
pub const THREAD: usize = 6;
/// A node of a set that is active when a name is tested.
pub const ACTIVE_NODE: usize = 10;
/// Testing a name against a node, and sorting and judging the name if it passes.
pub const NODE_TEST: usize = 60;
/// A byte of a name that is looked up in an index, as it is and with its case folded.
pub const INDEXED_BYTE: usize = 10;
pub const FOLDED_BYTE: usize = 50;
/// An entry of an index that a look-up comes upon.
pub const INDEX_PROBE: usize = 4;

// Walking

/// Entering a directory, and each node that is active there.
pub const DIRECTORY: usize = 200;
pub const DIRECTORY_NODE: usize = 100;
/// A literal directory that is passed without a visit.
pub const LITERAL_DIRECTORY: usize = 40;
/// A literal name that is to be looked up.
pub const LITERAL_NAME: usize = 100;
/// The kernel's work for one directory entry.
pub const ENTRY_READ: usize = 100;
/// An entry that has passed the prefilter.
pub const ENTRY_KEPT: usize = 70;
/// A byte of a path that a caller's file system has to split and resolve.
pub const CALLERS_PATH_BYTE: usize = 8;
/// The kernel's work for a byte of a path whose names are all short.
pub const PATH_BYTE: usize = 80;
/// For `realpath`, which looks up each directory on the way, this times the square of the length.
pub const REAL_PATH_FACTOR: usize = 20;
/// Returning a match.
pub const RESULT: usize = 100;
