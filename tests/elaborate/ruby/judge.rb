# Reads a JSON list of expressions, and writes what each gives or raises.
require "json"
$VERBOSE = nil

# Ruby has this from 3.2.
class Integer
  def ceildiv(other) = -(-self).div(other)
end

# Ruby 3.1 gives nothing for `(2..2).last(3)`.
class Range
  def last(*count) = count.empty? ? self.end : to_a.last(*count)
end

# Values print as docs/coming-from.md says that hdlc's do.
class Rational
  def to_s
    places = (0..40).find { |count| (self * 10**count).denominator == 1 }
    places ? format("%.#{places}f", self) : "#{numerator}/#{denominator}"
  end
  alias inspect to_s
end

class Float
  def to_s = rationalize(1e-10).to_s
  alias inspect to_s
end

class String
  alias inspect_in_own_encoding inspect
  def inspect = encode("UTF-8").inspect_in_own_encoding
end

class Hash
  def inspect = "{#{map { |key, value| "#{{ true => 1, false => 0 }.fetch(key, key)}: #{value.inspect}" }.join(", ")}}"
  alias to_s inspect
end

class Enumerator
  def inspect = take(10_000).inspect

  class Chain
    def inspect = take(10_000).inspect
  end

  class ArithmeticSequence
    def inspect = take(10_000).inspect
  end
end

def answer(source)
  { value: eval(source).inspect }
rescue StandardError, SyntaxError => error
  { error: error.class.name }
end

puts JSON.generate(JSON.parse($stdin.read).map { |source| answer(source) })
