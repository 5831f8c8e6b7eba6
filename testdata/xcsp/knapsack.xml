<instance format="XCSP3" type="CSP">
  <!-- solutions: 22 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <var id="p"> 4..9 </var>
  </variables>
  <constraints>
    <knapsack>
      <list> x[] </list>
      <weights> 3 2 4 </weights>
      <condition> (le,7) </condition>
      <profits> 4 1 5 </profits>
      <condition> (ge,p) </condition>
    </knapsack>
  </constraints>
</instance>
