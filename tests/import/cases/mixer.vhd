library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

-- What GHDL 2.0 misprints as Verilog: signed operators, the defaults of cases, and some first values.
entity Mixer is
  generic (WIDTH : natural := 4; INVERT : boolean := false);
  port (
    clk, rst : in std_logic;
    sel : in std_logic_vector(1 downto 0);
    a, b : in signed(WIDTH - 1 downto 0);
    count : out unsigned(WIDTH - 1 downto 0);
    chosen, shifted, quotient, remainder, modulus, magnitude, least, stored, narrowed : out signed(WIDTH - 1 downto 0);
    product : out signed(2 * WIDTH - 1 downto 0);
    rotated, cut : out unsigned(WIDTH - 1 downto 0);
    pair : out signed(1 downto 0);
    patched : out signed(WIDTH - 1 downto 0);
    below, picked : out std_logic);
end;

architecture rtl of Mixer is
  type words is array (0 to 3) of signed(WIDTH - 1 downto 0);
  signal ram : words := (others => (others => '1'));
  signal r : unsigned(WIDTH - 1 downto 0) := (others => '1');
  signal divisor : signed(WIDTH - 1 downto 0);
  signal index : natural range 0 to 3;
  signal both : signed(7 downto 0);
begin
  index <= to_integer(unsigned(sel));
  process (clk, rst) begin
    if rst = '1' then r <= (others => '0');
    elsif rising_edge(clk) then r <= r + 1;
    end if;
  end process;
  process (clk) begin
    if rising_edge(clk) then
      if rst = '0' then ram(to_integer(unsigned(sel))) <= a; end if;
    end if;
  end process;
  process (all) begin
    case sel is
      when "00" => chosen <= a;
      when "01" => chosen <= -a;
      when others => chosen <= to_signed(5, WIDTH);
    end case;
  end process;
  count <= not r when INVERT else r;
  divisor <= b(WIDTH - 1 downto 1) & '1';
  shifted <= shift_right(a, to_integer(unsigned(sel)));
  quotient <= a / divisor when divisor(0) = '1' else a;
  remainder <= a rem divisor when divisor(0) = '1' else a;
  modulus <= a mod divisor when divisor(0) = '1' else a;
  magnitude <= abs a;
  least <= minimum(a, b);
  product <= a * b;
  narrowed <= resize(a * b, WIDTH);
  cut <= resize(unsigned(a) * unsigned(b), WIDTH);
  rotated <= rotate_left(unsigned(a), 2);
  stored <= ram(to_integer(r(1 downto 0)));
  both <= a(3 downto 0) & b(3 downto 0);
  pair <= both(2 * index + 1 downto 2 * index);
  process (all) begin
    patched <= b;
    patched(index) <= a(0);
  end process;
  below <= '1' when a < b else '0';
  picked <= a(to_integer(unsigned(sel)));
end;
