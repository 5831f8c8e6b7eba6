<instance format="XCSP3" type="CSP">
  <!-- solutions: 5 -->
  <variables>
    <array id="x" size="[2]"> 0..3 </array>
  </variables>
  <constraints>
    <sum>
      <list> eq(div(x[0],x[1]),1) eq(x[0],0) </list>
      <condition> (le,0) </condition>
    </sum>
  </constraints>
</instance>
