<instance format="XCSP3" type="CSP">
  <!-- solutions: 27 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="b"> 0 1 </var>
  </variables>
  <constraints>
    <element reifiedBy="b">
      <list> x[] </list>
      <value> 2 </value>
    </element>
  </constraints>
</instance>
