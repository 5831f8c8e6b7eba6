<instance format="XCSP3" type="CSP">
  <!-- solutions: 19 -->
  <!-- not for the official checker: it overlooks a match just before the index -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="i"> 0..2 </var>
  </variables>
  <constraints>
    <element>
      <list> x[] </list>
      <index rank="first"> i </index>
      <value> 1 </value>
    </element>
  </constraints>
</instance>
