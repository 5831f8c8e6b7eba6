<instance format="XCSP3" type="CSP">
  <!-- solutions: 9 -->
  <variables>
    <array id="x" size="[2][3]">
      <domain for="x[0][] x[1][2]"> 0 1 </domain>
      <domain for="x[1][0]"> 3 5..6 </domain>
    </array>
  </variables>
  <constraints>
    <sum>
      <list> x[0][] x[1][0] x[1][2] </list>
      <condition> (eq,6) </condition>
    </sum>
  </constraints>
</instance>
