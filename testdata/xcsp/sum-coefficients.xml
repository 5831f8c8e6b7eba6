<instance format="XCSP3" type="CSP">
  <!-- solutions: 79 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
    <var id="y"> 0..2 </var>
  </variables>
  <constraints>
    <sum>
      <list> x[] </list>
      <coeffs> 2 -3 1 </coeffs>
      <condition> (lt,y) </condition>
    </sum>
    <sum>
      <list> x[0..1] </list>
      <condition> (ne,3) </condition>
    </sum>
  </constraints>
</instance>
