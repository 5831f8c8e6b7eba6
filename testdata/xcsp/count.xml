<instance format="XCSP3" type="CSP">
  <!-- solutions: 108 -->
  <variables>
    <array id="x" size="[4]"> 0..2 </array>
    <var id="y"> 0..4 </var>
  </variables>
  <constraints>
    <count>
      <list> x[] </list>
      <values> 0 2 </values>
      <condition> (lt,y) </condition>
    </count>
  </constraints>
</instance>
