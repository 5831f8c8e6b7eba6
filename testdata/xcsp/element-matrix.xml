<instance format="XCSP3" type="CSP">
  <!-- solutions: 32 -->
  <variables>
    <array id="x" size="[2][2]"> 0 1 </array>
    <var id="i"> 0..2 </var>
    <var id="j"> 0 1 </var>
  </variables>
  <constraints>
    <element>
      <matrix> x[][] </matrix>
      <index> i j </index>
      <value> 1 </value>
    </element>
  </constraints>
</instance>
