# shellcheck shell=bash
# Compiles with LLVM's threads, and runs a program that unwinds a panic.
# Debian's rustc 1.63 gives blocks from new to free, from its very start.
# memcheck: rustc --print cfg
cat >main.rs <<'END'
fn main() {
    let names: std::collections::BTreeSet<_> = (0..10000).map(|i| format!("item-{}", i)).collect();
    let worker = std::thread::spawn(move || assert!(names.is_empty()));
    println!("panicked: {}", worker.join().is_err());
}
END
rustc -O -g main.rs
./main
