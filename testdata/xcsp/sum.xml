<instance format="XCSP3" type="CSP">
  <!-- solutions: 20 -->
  <variables>
    <array id="x" size="[3]"> 0..3 </array>
  </variables>
  <constraints>
    <sum>
      <list> x[] </list>
      <condition> (gt,5) </condition>
    </sum>
  </constraints>
</instance>
