<instance format="XCSP3" type="CSP">
  <!-- solutions: 90 -->
  <variables>
    <array id="x" size="[3]"> 0..2 </array>
    <array id="v" size="[2]"> 0..2 </array>
  </variables>
  <constraints>
    <count>
      <list> x[] </list>
      <values> v[] </values>
      <condition> (eq,2) </condition>
    </count>
  </constraints>
</instance>
