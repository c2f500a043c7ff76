package dev.txcheck.generator;

import dev.txcheck.contract.Limits;
import java.util.List;

/** Draws the numbers and texts at which encodings, buffers and counters change their behaviour. */
final class Boundaries {
    /** The widths of integer types, and the bits that a double holds exactly. */
    private static final int[] WIDTHS = {7, 8, 15, 16, 24, 31, 31, 32, 32, 53, 63, 63};
    /** Where the variable-length integers of some stores grow by a byte, although no power of two is there. */
    private static final int[] OTHER_ENCODINGS = {241, 251, 253, 2_288, 67_824};

    /**
     * Each group holds texts that some encoding, collation or escaping takes for one another, or sorts otherwise than
     * the contract does.
     */
    private static final List<List<String>> CONFUSABLE_TEXTS = List.of(
            List.of("", "\0", "\0\0", "x", "x\0", "x\0y", "x\0z"),
            List.of("", " ", " x", "x", "x ", "x\t", "x\n", "x\r\n"),
            List.of("e", "e\u0301", "\u00e9", "\u00c9", "ss", "\u00df", "\u0130", "i"),
            List.of("x?", "x\ud83d\ude00", "x\ud83d\ude01", "x\udbff\udfff", "x\ue000", "x\ufffd", "x\uffff"),
            List.of("\u007f", "\u0080", "\u00ff", "\u0100", "\u07ff", "\u0800", "\ud7ff", "\ufeff"),
            List.of("null", "0", "\"", "'", "\\", "\\n", "%", ",", "="));

    /** Characters of one to four bytes, so that a length in bytes is not a length in characters. */
    private static final List<String> UNITS = List.of("\0", "x\u00e9", "x\u20ac", "x\ud83d\ude00");

    private static final int SECTOR_BYTES = 512;
    /** More than the headers that a store puts around one value. */
    static final int MOST_OVERHEAD_BYTES = 128;

    private final Dice dice;
    private final Limits limits;

    Boundaries(Dice dice, Limits limits) {
        this.dice = dice;
        this.limits = limits;
    }

    Limits limits() {
        return limits;
    }

    /** An integer at which an encoding ends, or next to one. */
    long integer() {
        int kind = dice.between(1, 10);
        if (kind == 1) {
            return plus(0, dice.between(-1, 1));
        }
        int bits = kind <= 6 ? dice.oneOf(WIDTHS) : kind <= 8 ? 7 * dice.between(1, 9) - dice.between(0, 1) : 0;
        boolean negative = dice.percent(35);
        if (bits == Long.SIZE - 1) {
            return plus(negative ? Long.MIN_VALUE : Long.MAX_VALUE, dice.oneOf(-1, 0, 0, 1));
        }
        long size = bits > 0
                ? 1L << bits
                : kind == 9
                        ? 1L << dice.between(1, 62)
                        : dice.percent(50) ? dice.oneOf(OTHER_ENCODINGS) : (long) Math.pow(10, dice.between(1, 18));
        return plus(negative ? -size : size, dice.oneOf(-1, -1, 0, 0, 1));
    }

    /** An integer that equals the given one once it has been cut to fewer bits, or has lost its sign. */
    long alias(long value) {
        return dice.percent(15) ? plus(0, -value) : plus(value, 1L << dice.oneOf(8, 16, 31, 32, 32, 32, 48, 56, 62));
    }

    /** Stops at the ends of what the target stores. */
    long plus(long value, long amount) {
        long sum = value + amount;
        if (((value ^ sum) & (amount ^ sum)) < 0) {
            sum = amount < 0 ? Long.MIN_VALUE : Long.MAX_VALUE;
        }
        return Math.max(limits.leastInteger(), Math.min(limits.greatestInteger(), sum));
    }

    /** Whether a case's additions could take the value out of range. Stores differ in what they then do. */
    boolean mayOverflow(long value) {
        return value > limits.greatestInteger() - 1_000 || (value < limits.leastInteger() + 1_000);
    }

    /**
     * A count in the upper half of what is allowed. Many are a power of two, which makes a counter come round to where
     * it was, or a little less, so that it wraps in the lines that follow.
     */
    int count(int most) {
        int power = Integer.highestOneBit(most);
        int count = switch (dice.between(1, 10)) {
            case 1, 2 -> power;
            case 3 -> power + dice.oneOf(-1, 1, 1, 2);
            case 4 -> power - dice.upTo(8);
            case 5, 6, 7 -> dice.between(power, most);
            default -> most;
        };
        return Math.max(1, Math.min(most, count));
    }

    /** Some texts that are easily confused, in order. */
    List<String> confusableTexts() {
        if (dice.percent(70)) {
            return storable(dice.pick(CONFUSABLE_TEXTS).stream().sorted().toList());
        }
        // They differ only past the prefix that an index or a dictionary may keep.
        String prefix = "x".repeat(Math.min(limits.longestText() - 2, nearPowerOfTwo()));
        return List.of(prefix, prefix + "a", prefix + "ab", prefix + "b");
    }

    /** Those of the texts that the target can store, and at least two. */
    List<String> storable(List<String> texts) {
        if (limits.equals(Limits.WIDEST)) {
            return texts;
        }
        List<String> storable = texts.stream().filter(limits::allows).toList();
        return storable.size() < 2 ? List.of("", "x") : storable;
    }

    /** A text that names its writer, with a length near a power of two or one that may just fill some sectors. */
    String longText(long writer) {
        int length = dice.percent(50) ? nearPowerOfTwo() : wholeSectors() - dice.between(0, MOST_OVERHEAD_BYTES);
        String unit = dice.percent(75) ? writer + "x" : dice.pick(UNITS);
        return repeated(limits.allows(unit) ? unit : "x", length);
    }

    /** The bytes of a few sectors, or of a page or a buffer of a usual size. */
    int wholeSectors() {
        return SECTOR_BYTES * dice.oneOf(1, 1, 1, 2, 2, 3, 4, 8, 8, 8, 8, 16, 16, 32, 64, 128);
    }

    private int nearPowerOfTwo() {
        int bits = dice.percent(50) ? dice.oneOf(7, 8, 8, 12, 14, 15, 16) : dice.between(3, 13);
        return (1 << bits) + dice.oneOf(-2, -1, -1, 0, 0, 1);
    }

    /** As long as asked, unless that is too long for the target or would cut a character in two. */
    String repeated(String unit, int length) {
        int end = Math.min(length, limits.longestText());
        String text = unit.repeat(end / unit.length() + 1);
        return text.substring(0, Character.isLowSurrogate(text.charAt(end)) ? end - 1 : end);
    }
}
