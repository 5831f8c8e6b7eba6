<instance format="XCSP3" type="CSP">
  <!-- solutions: 24 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="v"> 1..3 </var>
  </variables>
  <constraints>
    <element>
      <list> x[] </list>
      <value> v </value>
    </element>
    <element>
      <list> x[] </list>
      <value> 0 </value>
    </element>
  </constraints>
</instance>
