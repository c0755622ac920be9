use super::Bytes;

/// The words of `pattern`, as `csh_glob` cuts them.
pub fn split(pattern: &[u8]) -> Vec<Bytes> {
    let is_space = |byte: &u8| b" \t\n\x0b\x0c\r".contains(byte);
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Bytes>, None);
    let mut rest = pattern;
    while let [first, after @ ..] = rest {
        let is_special = |byte: &u8| match quote {
            Some(open) => open == *byte,
            None => is_space(byte) || b"'\"".contains(byte),
        };
        let taken = match (first, after) {
            (b'\\', [hidden, ..]) => {
                word.get_or_insert_default().extend(&rest[usize::from(is_special(hidden))..2]);
                2
            }
            _ if !is_special(first) => {
                word.get_or_insert_default().push(*first);
                1
            }
            _ if is_space(first) => {
                words.extend(word.take());
                1
            }
            _ => {
                quote = if quote.is_some() { None } else { Some(*first) };
                word.get_or_insert_default();
                1
            }
        };
        rest = &rest[taken..];
    }
    if quote.is_none() {
        return words.into_iter().chain(word).collect();
    }
    let first = pattern.iter().position(|byte| !is_space(byte)).unwrap();
    let last = pattern.iter().rposition(|byte| !is_space(byte)).unwrap();
    vec![pattern[first..=last].to_vec()]
}
