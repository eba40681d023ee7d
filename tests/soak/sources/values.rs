// Keeps enums with unused payloads and padded structs on the heap, and copies, compares, hashes
// and sorts them. An optimiser may load and compute with those bytes, but no result depends on them.
use std::collections::{BTreeMap, BinaryHeap, HashMap, VecDeque};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Value {
    Nothing,
    Byte(u8),
    Pair(u16, Option<u32>),
    Text(String),
    Nested(Box<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Padded {
    tag: Option<u8>,
    weight: Option<u64>,
    rank: Result<u16, bool>,
}

fn value_of(number: u32) -> Value {
    match number % 5 {
        0 => Value::Nothing,
        1 => Value::Byte(number as u8),
        2 => Value::Pair(number as u16 % 9, Some(number).filter(|n| n % 3 == 0)),
        3 => Value::Text(number.to_string()),
        _ => Value::Nested(Box::new(value_of(number / 5))),
    }
}

fn padded_of(number: u32) -> Padded {
    Padded {
        tag: (number % 7).checked_sub(3).map(|n| n as u8),
        weight: (u64::from(number) * 7919 % 1009).checked_sub(500),
        rank: if number % 3 == 0 { Ok(number as u16) } else { Err(number % 2 == 0) },
    }
}

fn main() {
    let mut values: Vec<_> = (0..3000).map(value_of).collect();
    let mut counts = HashMap::new();
    for value in &values {
        *counts.entry(value.clone()).or_insert(0) += 1;
    }
    values.sort();
    values.dedup();
    println!("{} {} {:?}", counts.len(), values.len(), values.last());

    let mut items: Vec<_> = (0..3000).map(padded_of).collect();
    let mut heap: BinaryHeap<_> = items.iter().copied().collect();
    items.sort_unstable();
    let by_weight: BTreeMap<_, _> = items.iter().map(|item| (item.weight, *item)).collect();
    let heavy: VecDeque<_> = items.iter().filter(|item| item.weight > Some(400)).collect();
    let tagged = items.iter().filter(|item| matches!(item.tag, Some(1 | 3))).count();
    println!("{} {} {} {:?}", by_weight.len(), heavy.len(), tagged, heap.pop());

    let (sender, receiver) = std::sync::mpsc::channel();
    std::thread::spawn(move || values.into_iter().try_for_each(|value| sender.send(value)));
    println!("{}", receiver.iter().filter(|value| counts[value] > 1).count());
}
