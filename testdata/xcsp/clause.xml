<instance format="XCSP3" type="CSP">
  <!-- solutions: 10 -->
  <variables>
    <array id="b" size="[4]"> 0 1 </array>
  </variables>
  <constraints>
    <clause> b[0] not(b[1]) b[2] </clause>
    <clause>
      <list> not(b[0]) not(b[3]) </list>
    </clause>
  </constraints>
</instance>
