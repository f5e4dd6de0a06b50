<race start="13:05">
  <entry sail="FRA-730" finish="14:48:51">Solo</entry>
  <entry sail="DEN-19" finish="14:40:17">Contender</entry>
  <entry sail="GBR-4102" finish="14:55:33">Wayfarer</entry>
  <entry sail="IRL-88" finish="15:02:09">Fireball</entry>
</race>
