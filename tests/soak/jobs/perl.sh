# shellcheck shell=bash
# Hashes, regular expressions and a forked child.
perl - <<'END'
my %index;
push @{ $index{ $_ % 101 } }, "value-$_" for 1 .. 20000;
print scalar(grep { /-\d*77$/ } map { @$_ } values %index), "\n";
my $child = open(my $from, "-|") // die;
if (!$child) { print join(",", (sort { $a <=> $b } keys %index)[0 .. 5]), "\n"; exit }
print <$from>;
END
