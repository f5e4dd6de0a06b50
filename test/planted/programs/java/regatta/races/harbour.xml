<race start="10:30">
  <entry sail="GBR-4102" finish="11:24:10">Wayfarer</entry>
  <entry sail="IRL-88" finish="11:19:42">Fireball</entry>
  <entry sail="FRA-730" finish="11:31:05">Solo</entry>
</race>
