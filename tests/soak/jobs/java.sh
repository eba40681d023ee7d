# shellcheck shell=bash
# The compiler and the virtual machine, which takes faults of its own in compiled code.
cat >Soak.java <<'END'
import java.util.stream.IntStream;

public class Soak {
    static int length(String text) {
        try { return text.length(); } catch (NullPointerException absent) { return -1; }
    }
    static int descend(int depth) { return descend(depth + 1) + 1; }

    public static void main(String[] arguments) {
        System.out.println(IntStream.range(0, 3000000).parallel()
            .map(i -> length(i % 500000 == 499999 ? null : "item-" + i)).sum());
        try { descend(0); } catch (StackOverflowError full) { System.out.println("overflow"); }
        System.gc();
    }
}
END
javac Soak.java
java Soak
