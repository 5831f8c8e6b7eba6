<instance format="XCSP3" type="CSP">
  <!-- solutions: 54 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="i"> -1..3 </var>
    <var id="v"> 1 2 </var>
  </variables>
  <constraints>
    <element>
      <list> x[] </list>
      <index> i </index>
      <value> v </value>
    </element>
  </constraints>
</instance>
