<instance format="XCSP3" type="CSP">
  <!-- solutions: 35 -->
  <variables>
    <array id="x" size="[4]"> 0..3 </array>
  </variables>
  <constraints>
    <slide>
      <list> x[] </list>
      <intension> lt(%0,add(%1,1)) </intension>
    </slide>
  </constraints>
</instance>
